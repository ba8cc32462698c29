"""An interior point method for long models, whose linear algebra eliminates all steps by one pattern."""
