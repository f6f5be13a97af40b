from sim.host._cli import main

raise SystemExit(main())
