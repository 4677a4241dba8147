from incsat.cli import main

raise SystemExit(main())
