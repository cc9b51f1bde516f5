"""Why something could not be done at all. What is wrong *in* a file is a finding instead."""

import errno
import os


class Error(Exception):
    """The base of all exceptions of stepwright. Its message has the place and the cause."""

    path: str | None = None
    """The file that it is about."""
    line: int | None = None
    """The line, from 1, of the instance or of the specification."""
    instance: int | None = None
    """The `#` number of the instance."""


class ReadError(Error):
    """A STEP file cannot be read at all."""


class MissingFileError(ReadError, FileNotFoundError):
    """There is no such STEP file."""


class SchemaError(Error):
    """A schema cannot be found, read or compiled."""


class SettingsError(Error, ValueError):
    """A setting, a configuration, a baseline or a specification is not valid."""


class EditError(Error, ValueError):
    """The file cannot be changed as asked."""


class WriteError(Error):
    """The result cannot be written."""


class NotFoundError(Error, LookupError):
    """The file has no such instance, or its schema no such entity."""


class InstanceError(Error):
    """An attribute has no value, because the instance is broken or its formula gives up."""


class UnknownAttributeError(InstanceError, AttributeError):
    """The instance has no attribute of that name."""


class InternalError(Error):
    """A fault of stepwright itself."""


class DamagedFileWarning(UserWarning):
    """The file has a syntax error, so a result may lack something that was sent."""


def from_native(
    kind: str,
    message: str,
    path: str | None,
    line: int | None,
    instance: int | None,
    code: int | None,
) -> Error:
    """The exception for a failure of the native core. `code` is the operating system's."""
    is_missing = kind == "ReadError" and code == errno.ENOENT
    error: Error = MissingFileError(message) if is_missing else globals()[kind](message)
    error.path, error.line, error.instance = path, line, instance
    if code is not None:
        error.__cause__ = OSError(code, os.strerror(code), path)
    return error
