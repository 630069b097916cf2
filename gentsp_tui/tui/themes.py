"""The app's own themes. Textual's all work too."""

from textual.theme import Theme

THEMES = (
    Theme(
        name="gentsp-dark",
        primary="#4fa8f5",
        secondary="#b48cf2",
        accent="#f5b94f",
        success="#6fd08c",
        warning="#f0a050",
        error="#f06a6a",
        foreground="#dde3ec",
        background="#12161d",
        surface="#1b212b",
        panel="#232b38",
        dark=True,
    ),
    Theme(
        name="gentsp-light",
        primary="#1464c0",
        secondary="#7a3fd0",
        accent="#b86e00",
        success="#1d8042",
        warning="#b45a00",
        error="#cc2f2f",
        foreground="#1e2530",
        background="#fbfbf8",
        surface="#eef0f2",
        panel="#dfe4ea",
        dark=False,
    ),
)
