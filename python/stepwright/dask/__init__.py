"""Checks a whole archive on a Dask cluster. It needs the extra `stepwright[dask]`.

import stepwright.dask

if __name__ == "__main__":
    results = stepwright.dask.check("archive/", "results/", profile="exchange")
    print(results.files().verdict.value_counts())
"""

try:
    from ._run import check
    from ._tables import Results
except ModuleNotFoundError as error:
    error.add_note("stepwright.dask needs the extra: pip install 'stepwright[dask]'")
    raise

__all__ = ["Results", "check"]
