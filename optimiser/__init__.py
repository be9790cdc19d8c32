"""Unit commitment and dispatch as linear and integer programs, solved by HiGHS."""
