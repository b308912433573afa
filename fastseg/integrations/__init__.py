"""fastseg for columns of text: Arrow, pandas, Polars and Spark. Each module needs its extra."""
