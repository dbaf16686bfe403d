"""Schedules for people: text, charts and tables to hand out. Each expects a schedule that passes the check."""

from .outputs import add_output_arguments, check_outputs, write_outputs
from .terminal import summary

__all__ = ["add_output_arguments", "check_outputs", "summary", "write_outputs"]
