from determinations.editing.examples import Example

EXAMPLES = [
    Example("system-control-charges", draft="system-control-charges-draft"),
    Example("distribution-pricing"),
]
