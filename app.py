"""The dashboard's entry: `streamlit run app.py`."""

from pages.ui import shell

shell.run()
