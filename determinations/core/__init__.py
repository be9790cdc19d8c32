"""The engine. Nothing here imports Django.

`inputs` declares and reads what a kind takes, `calculating` runs kinds from a determination file,
and `editions` turns results into what readers see. `local` joins them for a file on disk.
"""
