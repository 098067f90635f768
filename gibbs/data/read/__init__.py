"""Each format's reader. All give the one data model."""
