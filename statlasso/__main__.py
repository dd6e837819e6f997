"""`python -m statlasso` is the `statlasso` command."""

from statlasso.frontends.cli import main

raise SystemExit(main())
