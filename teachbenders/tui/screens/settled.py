"""A screen that is painted once its layout has settled.

Textual has no public way to put a painting off, so this file uses some of its private names.
"""

from functools import cached_property

from textual.screen import UPDATE_PERIOD, Screen
from textual.timer import Timer

_MOST_PUT_OFF = 20  # times in a row, so that a screen that never settles is painted all the same


class SettledScreen(Screen[None]):
    """Textual paints after every layout, and one step may take three layouts.

    The story grows, so the panes shrink, so their text is laid out again. Only the last of those
    pictures is worth its time, and the others would flicker.
    """

    def __init__(self) -> None:
        super().__init__()
        self._times_put_off = 0

    @cached_property
    def _retry(self) -> Timer:
        """While a painting is put off, this tries it again at each frame."""
        return self.set_interval(UPDATE_PERIOD, self._compositor_refresh, pause=True)

    def _compositor_refresh(self) -> None:
        """Textual's own method, which paints what has changed."""
        if not self.is_current:  # it is painted afresh when it comes back
            self._retry.pause()
        elif self.app._batch_count:  # Textual would throw the picture away
            self._retry.resume()
        elif self._times_put_off < _MOST_PUT_OFF and self._is_settling():
            self._times_put_off += 1
            self._retry.resume()
        else:
            self._times_put_off = 0
            self._retry.pause()
            super()._compositor_refresh()

    def _is_settling(self) -> bool:
        """Whether more is due, or a widget has yet to hear that, say, its size has changed."""
        if self._layout_required or self._repaint_required or self._callbacks:
            return True
        return any(widget.message_queue_size for widget in self.walk_children(with_self=True))
