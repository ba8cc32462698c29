"""Many runs of a study."""
