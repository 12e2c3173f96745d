"""The report: what it says, and its Word, Excel and HTML forms."""
