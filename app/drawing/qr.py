"""A link as a QR code."""

import segno


def qr_code(url: str) -> str:
    """As the address of an image."""
    return str(segno.make(url, error="m", micro=False).svg_data_uri(light="#fff", omitsize=True))
