"""Dictionaries that cannot be changed, for values that promise not to."""

from typing import Any, NoReturn, Self


class FrozenDict(dict[Any, Any]):
    """Unlike a MappingProxyType it can be pickled, and prints as a dictionary."""

    __slots__ = ()

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a model never changes; derive another with its `add`, `replace`, `update` or `remove`")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type[Self], tuple[dict[Any, Any]]]:
        return type(self), (dict(self),)


class WithFrozenDicts:
    """A base for frozen dataclasses with slots, which freezes their dictionaries too."""

    __slots__: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in self.__slots__:
            if type(value := getattr(self, name)) is dict:
                object.__setattr__(self, name, FrozenDict(value))
