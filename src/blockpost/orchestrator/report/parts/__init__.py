"""A plug-in adds to the report with a module here, named as its package: `parts(layout, events)`."""
