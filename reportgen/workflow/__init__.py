"""The public functions: each joins the layers below into one job, and only these write files."""
