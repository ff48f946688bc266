"""Uploaded logos: only their pixels are kept."""

import io
from typing import IO

from django.core.exceptions import ValidationError
from PIL import Image, ImageOps

FORMATS = ["PNG", "JPEG", "WEBP", "GIF", "BMP"]
MAX_BYTES = 5 * 2**20
MAX_PIXELS = 25_000_000
STORED_SIZE = (900, 450)


def reencode(upload: IO[bytes]) -> bytes:
    data = upload.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValidationError(f"The logo is larger than {MAX_BYTES // 2**20} MB. Save it smaller.")
    try:
        Image.open(io.BytesIO(data), formats=FORMATS).verify()  # WeasyPrint tells Pillow to load torn files
        with Image.open(io.BytesIO(data), formats=FORMATS) as source:
            if source.width * source.height > MAX_PIXELS:
                raise Image.DecompressionBombError
            picture = ImageOps.exif_transpose(source).convert("RGBA")
    except Image.DecompressionBombError as error:
        raise ValidationError(f"The logo has over {MAX_PIXELS // 10**6} million pixels. Save it smaller.") from error
    except (OSError, ValueError, SyntaxError) as error:
        raise ValidationError("This file is not a picture that labcalc reads. Save it as PNG or JPEG.") from error
    picture.thumbnail(STORED_SIZE)
    picture.info.clear()
    stored = io.BytesIO()
    picture.save(stored, "PNG")
    return stored.getvalue()
