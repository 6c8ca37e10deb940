"""Cut one row of panels from each sheet in build/papers, for docs/validation.md."""

from PIL import Image

BANDS = {  # the top and the bottom, in pixels
    "blas1998": (1441, 1860),
    "zhao2006": (942, 1395),
    "karakatsani2006": (942, 1395),
    "macdowell1999": (36, 489),
    "sun2005": (36, 489),
}
WIDTH = 900

for name, (top, bottom) in BANDS.items():
    sheet = Image.open(f"build/papers/{name}.png").convert("RGB")
    excerpt = sheet.crop((0, top, sheet.width, bottom))
    excerpt.thumbnail((WIDTH, WIDTH), Image.Resampling.LANCZOS)
    excerpt.quantize(48, Image.Quantize.FASTOCTREE).save(f"docs/images/{name}.png", optimize=True)
