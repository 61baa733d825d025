"""Linked studies: runs of several models, where one's results become another's inputs."""

from nordagri.studies.linked.result import Study
from nordagri.studies.linked.running import run

__all__ = ["Study", "run"]
