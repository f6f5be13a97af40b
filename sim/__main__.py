from sim.host._running.standard_library import standard_library_first

standard_library_first()

from sim.host._command.main import main  # noqa: E402

if __name__ == "__main__":  # the `ledsim` command imports this module
    raise SystemExit(main())
