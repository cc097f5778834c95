"""A screen that is painted once its layout has settled."""

from textual.screen import Screen

_MOST_PUT_OFF = 20  # times in a row, so that a screen that never settles is painted all the same


class SettledScreen(Screen[None]):
    """Textual paints after every layout, and one step may take three layouts.

    The story grows, so the panes shrink, so their text is laid out again. Only the last of those
    pictures is worth its time, and the others would flicker.
    """

    def __init__(self) -> None:
        super().__init__()
        self._times_put_off = 0

    def _compositor_refresh(self) -> None:
        """Textual's own method, which paints what has changed. It has no public counterpart."""
        if not self.is_current or self.app._batch_count:  # Textual would not show the picture
            return
        if self._times_put_off < _MOST_PUT_OFF and self._is_settling():
            self._times_put_off += 1
            self.call_after_refresh(self._compositor_refresh)
        else:
            self._times_put_off = 0
            super()._compositor_refresh()

    def _is_settling(self) -> bool:
        """Whether more is due, or a widget has yet to hear that, say, its size has changed."""
        if self._layout_required or self._repaint_required:
            return True
        return any(widget.message_queue_size for widget in self.walk_children(with_self=True))
