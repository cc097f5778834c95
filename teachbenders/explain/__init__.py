"""Steps as sentences, formulas, tables and charts: plain data for screen and paper."""
