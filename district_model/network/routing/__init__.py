"""The cheapest tree from a plant to the buildings that are worth it. It knows graphs and costs, and no workbook."""
