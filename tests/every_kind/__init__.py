"""Tests that run over the examples, so that a new kind is covered as soon as it has one."""
