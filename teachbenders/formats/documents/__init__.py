"""The text of a Word, Rich Text or HTML document, as a reader of the page would type it."""
