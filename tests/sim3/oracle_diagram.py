"""The block diagram of the plain simulation: what is up, what it delivers, and which standby members run."""

import itertools
import math


class Group:
    """A series, a k-of-n group or a network. Its members are units or other groups."""

    def __init__(self, spec, members):
        self.spec, self.members, self.standby = spec, members, spec.get("standby")
        self.need = spec.get("need", len(members))
        self.running, self.is_stalled, self.has_own_rule = [], False, False
        self.units = [unit for member in members for unit in member.units]

    def cuts(self):
        """For each way to part a network's terminals, the links that cross."""
        network = self.spec["network"]
        inner = {end for link in network["links"] for end in link[:2]} - {network["from"], network["to"]}
        for size in range(len(inner) + 1):
            for chosen in itertools.combinations(inner, size):
                side, links = {network["from"], *chosen}, zip(network["links"], self.members, strict=True)
                yield [member for (one, other, _), member in links if (one in side) != (other in side)]

    def is_up(self, excusing=False):
        """With `excusing`, whether it would be if no preventive job had taken a unit down."""
        if "network" in self.spec:
            return all(any(link.is_up(excusing) for link in cut) for cut in self.cuts())
        if self.has_own_rule:
            is_excused = excusing and any(m.is_up(True) and not m.is_up() for m in self.members)
            return len(self.running) >= self.need or is_excused
        return sum(member.is_up(excusing) for member in self.members) >= self.need

    def capacity(self):
        if not self.is_up():
            return 0.0
        if "network" in self.spec:
            return min(sum(link.capacity() for link in cut) for cut in self.cuts())
        capacities = [member.capacity() for member in (self.running if self.standby else self.members)]
        return min(capacities, default=math.inf) if "series" in self.spec else sum(capacities)


class Diagram:
    def __init__(self, spec, units):
        self.all_units, self.groups = units, []
        (self.root,) = self.build(spec)
        self.standbys = [group for group in self.groups if group.standby]
        for group in self.standbys:
            stalls = group.standby.get("failed_start") == "group" and group.standby["start"] < 1
            group.has_own_rule = stalls or any(map(self.is_shared, group.members))
            self.fill(group)
        self.was_up = {member: True for group in self.standbys for member in group.members}

    def build(self, spec):
        """Return the members that a name or a group stands for. Inner groups are listed first."""
        if isinstance(spec, str):
            return [unit for unit in self.all_units if unit.component == spec]
        links = [link[2] for link in spec["network"]["links"]] if "network" in spec else None
        members = [node for each in links or spec.get("series") or spec["of"] for node in self.build(each)]
        self.groups.append(Group(spec, members))
        return self.groups[-1:]

    def groups_of(self, member):
        return [group for group in self.standbys if member in group.members]

    def is_shared(self, member):
        return len(self.groups_of(member)) > 1

    def is_running(self, member):
        return any(member in group.running for group in self.standbys)

    def free_members(self, group):
        return [member for member in group.members if member.is_up() and not self.is_running(member)]

    def fill(self, group):
        group.running += self.free_members(group)[: group.need - len(group.running)]

    def load(self, unit):
        """The factor by which standby and load sharing multiply a unit's ageing."""
        factor = 1.0
        for member in self.was_up:
            if unit in member.units and not self.is_running(member):
                factor *= max(group.standby["idle_rate"] for group in self.groups_of(member))
        for group in self.groups:
            if "load_sharing" in group.spec and unit in group.units:
                factors, down = group.spec["load_sharing"], sum(not m.is_up() for m in group.members)
                factor *= factors[min(down, len(factors) - 1)]
        return factor

    def switch(self, starts, fail):
        """Follow the members that went down or came up. `starts` makes a trial, and `fail` fails a unit."""
        for group in self.standbys:
            for member in group.members:
                if member.is_up() and not self.was_up[member]:
                    self.welcome(member)
            if not all(member.is_up() for member in group.running):
                group.running = [member for member in group.running if member.is_up()]
                self.call(group, starts, fail)
            self.was_up.update({member: member.is_up() for member in group.members})

    def call(self, group, starts, fail):
        while len(group.running) < group.need and not group.is_stalled and self.free_members(group):
            member = self.free_members(group)[0]
            if starts(group.standby["start"]):
                group.running.append(member)
            else:
                group.is_stalled = group.standby.get("failed_start") == "group"
                fail(min(member.units, key=self.all_units.index))

    def welcome(self, member):
        if self.is_running(member):
            return
        for group in self.groups_of(member):
            if len(group.running) < group.need:
                group.running.append(member)
                group.is_stalled = False
                self.fill(group)
                return
            later = group.members[group.members.index(member) :]
            borrowed = [other for other in later if other in group.running and self.is_shared(other)]
            if borrowed and not self.is_shared(member):
                group.running[group.running.index(borrowed[-1])] = member
                self.welcome(borrowed[-1])
