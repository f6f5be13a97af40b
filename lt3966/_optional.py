"""Importing this loads every module that is otherwise loaded on use."""

import lt3966._adc
import lt3966._explain
import lt3966._health
import lt3966._raw
import lt3966._turns
import lt3966.multi  # noqa: F401
