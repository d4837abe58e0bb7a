"""`python -m routeproof_cli` is the `routeproof` command."""

from routeproof_cli.main import main

raise SystemExit(main())
