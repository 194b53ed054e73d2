"""What lets a diagram lean on an equipment list: a component's `required`, and the member `others`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from rmtools.files.errors import Key, Problem
from rmtools.system.components import Component, all_in_series, required_units
from rmtools.system.diagrams import Diagram, Group
from rmtools.system.logic import repeated_diagrams

OTHERS = "others"


class SpeltOut(NamedTuple):
    """Diagrams without shorthand. Each member keeps its place, so that keys still lead to it."""

    diagrams: dict[str, Diagram]
    inline: dict[Key, Diagram]
    problems: list[Problem]


def spell_out(
    components: Mapping[str, Component],
    diagrams: Mapping[str, Diagram],
    phases: Sequence[Mapping[Key, Diagram]],
) -> SpeltOut | None:
    """Replace the shorthand in the named diagrams and in each phase's own. Return None if there is none."""
    inline = {key: diagram for phase in phases for key, diagram in phase.items()}
    has_others = OTHERS not in components and OTHERS not in diagrams
    has_others = has_others and OTHERS in _names([*diagrams.values(), *inline.values()], {})
    if not (has_others or any(component.required for component in components.values())):
        return None
    speller = _Speller(components, diagrams, phases if has_others else None)
    trains = repeated_diagrams(diagrams, inline)
    return SpeltOut(
        {name: speller.whole(each, ("diagrams", name), name in trains) for name, each in diagrams.items()},
        {key: speller.whole(diagram, key, False) for key, diagram in inline.items()},
        speller.problems(),
    )


def _names(roots: Iterable[Diagram], diagrams: Mapping[str, Diagram]) -> set[str]:
    """Return every name in these diagrams, and in the named ones that they lead to."""
    found, pending = set[str](), list(roots)
    while pending:
        diagram = pending.pop()
        if isinstance(diagram, Group):
            pending.extend(diagram.members)
        elif diagram not in found:
            found.add(diagram)
            pending.extend([diagrams[diagram]] if diagram in diagrams else ())
    return found


class _Speller:
    def __init__(
        self,
        components: Mapping[str, Component],
        diagrams: Mapping[str, Diagram],
        phases: Sequence[Mapping[Key, Diagram]] | None,
    ) -> None:
        self.components, self.diagrams, self.has_others = components, diagrams, phases is not None
        self.left_out: dict[Key, set[frozenset[str]]] = {}
        """For each diagram, the components that the phases which use it leave unnamed."""
        self.errors: list[Problem] = []
        self.heeded: set[str] = set()
        self.overruled: dict[str, Problem] = {}
        """For each component, a group whose own logic takes the place of its `required`."""
        self.root: Key = ()
        for phase in {tuple(phase): phase for phase in phases or ()}.values():
            names = _names(phase.values(), diagrams)
            unnamed = frozenset(components.keys() - map(self.owner, names))
            for key in (*phase, *(("diagrams", name) for name in names if name in diagrams)):
                self.left_out.setdefault(key, set()).add(unnamed)

    def owner(self, name: str) -> str:
        return name if name in self.components or name in self.diagrams else name.rpartition(".")[0]

    def problems(self) -> list[Problem]:
        return self.errors + [problem for name, problem in self.overruled.items() if name not in self.heeded]

    def whole(self, diagram: Diagram, key: Key, is_copied: bool) -> Diagram:
        self.root = key
        return self.member(diagram, key, None, is_copied)

    def member(self, diagram: Diagram, key: Key, parent: Group | None, is_copied: bool) -> Diagram:
        """Return a member spelt out. A whole diagram, or a network's link, is a series of one."""
        if isinstance(diagram, Group):
            return self.group(diagram, key, is_copied or diagram.repeat > 1)
        is_in_series = parent is None or bool(parent.series or parent.network)
        if diagram == OTHERS and self.has_others:
            return self.others(key, is_in_series and not is_copied)
        name = self.owner(diagram)
        component = self.components.get(name)
        if not (component and component.required and component.count > 1):
            return diagram
        if name == diagram and is_in_series and not is_copied:
            self.heeded.add(name)
            return required_units(name, component)
        self.compare(name, component, parent if name == diagram else None, is_copied)
        return diagram

    def group(self, group: Group, key: Key, is_copied: bool) -> Group:
        members = tuple(
            self.member(member, (*key, group.form, index), group, is_copied)
            for index, member in enumerate(group.members)
        )
        if not group.network:
            return group.model_copy(update={group.form: members})
        links = tuple((*link[:2], member) for link, member in zip(group.network.links, members, strict=True))
        return group.model_copy(update={"network": group.network.model_copy(update={"links": links})})

    def compare(self, name: str, component: Component, group: Group | None, is_copied: bool) -> None:
        """Note whether a group that has its own logic agrees with a member's `required`."""
        key, need = ("components", name, "required"), None
        if group and not is_copied and len(group.members) == 1:
            need = group.need or 1
        if need == component.required:
            self.heeded.add(name)
        elif need:
            message = f"{component.required} are required, but a diagram needs {need}; change one of them"
            self.overruled[name] = Problem(message, key)
        else:
            message = "this has no effect, as the diagram says how many of these units are needed"
            self.overruled.setdefault(name, Problem(message, key, warning=True))

    def others(self, key: Key, is_allowed: bool) -> Diagram:
        first, *rest = self.left_out.get(self.root) or [frozenset(self.components)]
        if not is_allowed:
            self.errors.append(Problem("`others` can stand only in a series that is not repeated", key))
        elif rest:
            message = "`others` means different components in the phases that use this diagram"
            self.errors.append(Problem(f"{message}; move it to each phase's own", key))
        elif not first:
            self.errors.append(Problem("`others` stands for nothing, as every component is named", key))
        self.heeded |= first if self.root in self.left_out else set()
        chosen = {name: component for name, component in self.components.items() if name in first}
        return all_in_series(chosen) if chosen else OTHERS
