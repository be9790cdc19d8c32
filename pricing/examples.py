from determinations.editing.examples import Example

EXAMPLES = [
    Example("system-control-charges", draft="system-control-charges-draft"),
    Example("distribution-pricing"),
    Example("distribution-reset"),
    Example("endeavour-2017-18"),
    Example("actewagl-2017-18"),
]
