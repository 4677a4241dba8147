"""Structured log events, silent until the application enables the standard logger "incsat"."""

import logging

_logger = logging.getLogger("incsat")


def debug(event: str, **fields: object) -> None:
    if _logger.isEnabledFor(logging.DEBUG):
        import structlog  # Slow to import, and most runs never log.

        renderer = structlog.processors.LogfmtRenderer(key_order=["event"])
        structlog.wrap_logger(
            _logger, processors=[renderer], wrapper_class=structlog.stdlib.BoundLogger
        ).debug(event, **fields)
