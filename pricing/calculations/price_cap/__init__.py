"""The price cap: caps on single services, each built on the year before."""
