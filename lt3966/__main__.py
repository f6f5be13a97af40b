from lt3966.host.cli import main

raise SystemExit(main())
