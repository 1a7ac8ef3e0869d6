"""One package per text: series in, tables out."""
