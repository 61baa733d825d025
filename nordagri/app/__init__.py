"""The page of ``nordagri app``: a model's levers beside the report of their effect.

It needs the extra ``app``, and has no calls for users. In Python, use ``nordagri.effect``.
"""

__all__: list[str] = []
