from sim.host._standard import standard_library_first

standard_library_first()

from sim.host._cli import main  # noqa: E402

raise SystemExit(main())
