from demagcore.cli import main

raise SystemExit(main())
