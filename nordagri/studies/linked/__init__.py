"""Linked studies: runs of several models, where one's results become another's inputs."""

from nordagri.studies.linked.running import Study, run

__all__ = ["Study", "run"]
