"""A user's own sweeps: the section `sweeps` of the config, and the jobs that it asks for."""
