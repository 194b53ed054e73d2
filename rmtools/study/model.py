"""The `study` model: its keys joined to their checks."""

from collections.abc import Iterator

from rmtools.files.errors import Problem
from rmtools.study.checks import study_problems
from rmtools.study.schema import StudySchema


class Study(StudySchema):
    """Many runs of one base model, with the factors that change it."""

    def problems(self) -> Iterator[Problem]:
        """Yield the mistakes that take the whole study to see."""
        yield from super().problems()
        yield from study_problems(self)
