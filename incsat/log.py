"""Structured log events, silent until the application enables the standard logger "incsat"."""

import sys


def debug(event: str, **fields: object) -> None:
    if "logging" not in sys.modules:  # Then nobody has enabled it, and its import is saved.
        return
    import logging

    logger = logging.getLogger("incsat")
    if logger.isEnabledFor(logging.DEBUG):
        import structlog  # Slow to import, and most runs never log.

        renderer = structlog.processors.LogfmtRenderer(key_order=["event"])
        structlog.wrap_logger(
            logger, processors=[renderer], wrapper_class=structlog.stdlib.BoundLogger
        ).debug(event, **fields)
