from determinations.editing.examples import Example

EXAMPLES = [Example("own-formulas")]
