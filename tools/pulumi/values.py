# `npm run generate` copies this file from tools/pulumi/values.py into the Python SDK.


class Values(list):
    """The `values` of an output type, which is a dict: a list of record data that, called, is the dict's method."""

    def __init__(self, owner):
        super().__init__(owner.get("values") or [])
        self._owner = owner

    def __call__(self):
        return dict.values(self._owner)

    # A copy is a plain list.
    def __reduce__(self):
        return list, (list(self),)
