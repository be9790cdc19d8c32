"""A margin study: from its inputs, through days of unit commitment, to the margins."""
