"""The safety-net price: the value of the generation that providing the service foregoes."""
