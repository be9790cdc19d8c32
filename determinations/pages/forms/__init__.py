"""Forms. A component's is derived from its kind's typed inputs."""
