"""The paper's own recipe: its series from Statistics Denmark's tables."""
