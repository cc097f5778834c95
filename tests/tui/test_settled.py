"""What a screen that waits for its layout to settle really paints."""

import asyncio

from textual.app import App
from textual.screen import ModalScreen
from textual.widgets import Static

from teachbenders.tui.screens.settled import SettledScreen


class Growing(Static):
    """Each time that its size changes, it takes one more line, until it has `wanted`."""

    wanted = 1

    def grow_to(self, wanted):
        self.wanted = wanted
        self.on_resize()

    def on_resize(self):
        if self.size.height < self.wanted:
            self.styles.height = self.size.height + 1


class Watched(App):
    """Notes the widget's height in each picture that goes to the terminal."""

    def __init__(self):
        super().__init__()
        self.widget = Growing("text")
        self.painted = []

    async def on_mount(self):
        screen = SettledScreen()
        await self.push_screen(screen)
        await screen.mount(self.widget)

    def _display(self, screen, picture):
        if picture is not None and isinstance(screen, SettledScreen) and not self._batch_count:
            self.painted.append(self.widget.size.height)

    async def until_painted(self, height):
        async with asyncio.timeout(30):
            while height not in self.painted:
                await asyncio.sleep(0.01)


def heights_painted(change, last):
    async def drive():
        app = Watched()
        async with app.run_test(size=(20, 60)):
            await app.until_painted(1)
            await change(app)
            await app.until_painted(last)
        return set(app.painted)

    return asyncio.run(drive())


def test_only_the_last_of_several_layouts_is_painted():
    async def change(app):
        app.widget.grow_to(4)

    assert heights_painted(change, last=4) == {1, 4}


def test_a_screen_that_keeps_changing_is_painted_on_the_way():
    async def change(app):
        app.widget.grow_to(50)

    assert len(heights_painted(change, last=50)) > 2


def test_a_change_under_another_screen_is_painted_when_that_closes():
    async def change(app):
        cover = ModalScreen()
        cover.styles.background = "black"
        await app.push_screen(cover)
        app.widget.grow_to(3)
        await app.pop_screen()

    assert 3 in heights_painted(change, last=3)
