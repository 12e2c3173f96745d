"""Where projects are kept: the store, merging, export, migrations and passcodes."""
