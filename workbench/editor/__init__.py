"""The editor: a component's form with its grids and live answer, beside the outline."""
