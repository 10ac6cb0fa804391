"""New files that take the place of another, or hold a copy of it, and are no easier to read."""

import contextlib
import os
from pathlib import Path

_ACCESS_LIST = "system.posix_acl_access"


def create_like(path: Path, model: Path, keep_owner: bool = False, at_most: int = 0o777) -> None:
    """Make an empty file that its owner may write, and that others may use as they may the model,
    within the permissions `at_most`.

    At no moment is it open to anybody else. Raises FileExistsError if the name is taken.
    """
    found = model.stat()
    path.touch(mode=0o600, exist_ok=False)
    for owner, group in ((-1, found.st_gid), (found.st_uid if keep_owner else -1, -1)):
        with contextlib.suppress(OSError):  # only a member may give it a group, only root an owner
            os.chown(path, owner, group)
    mode = found.st_mode & at_most | 0o600
    with contextlib.suppress(OSError, AttributeError):  # there may be no access control lists
        os.removexattr(path, _ACCESS_LIST)  # the folder's
    if path.stat().st_gid != found.st_gid:
        mode &= 0o707 | (mode & 0o007) << 3  # this group gets no more than everybody
    else:
        with contextlib.suppress(OSError, AttributeError):
            os.setxattr(path, _ACCESS_LIST, os.getxattr(model, _ACCESS_LIST))
    with contextlib.suppress(PermissionError):  # a file system without permissions
        path.chmod(mode)
