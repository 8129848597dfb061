from reliscope.cli import main

raise SystemExit(main())
