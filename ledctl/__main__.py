from ledctl.host.cli import main

raise SystemExit(main())
