"""Stata's ways to name a colour: navy, gs8, "0 80 160", red%40, blue*.5."""

import re

_NAMED = {
    "black": "000000", "white": "ffffff", "gray": "808080", "red": "ff0000", "blue": "0000ff",
    "green": "008000", "yellow": "ffff00", "orange": "ff7f00", "purple": "800080",
    "cyan": "00ffff", "magenta": "ff00ff", "pink": "ff0080", "brown": "9c8847", "gold": "ffd200",
    "lime": "00ff00", "navy": "1a476f", "maroon": "90353b", "forest_green": "55752f",
    "dkorange": "e37e00", "teal": "6e8e84", "cranberry": "c10534", "lavender": "938dd2",
    "khaki": "cac27e", "sienna": "a0522d", "emerald": "2d6d66", "olive": "5c4717",
    "dknavy": "1e2d53", "dkgreen": "006000", "midblue": "0080ff", "midgreen": "00b000",
    "ltblue": "add8e6", "ebblue": "008bbc", "eltblue": "82c0e9", "edkblue": "00475e",
    "orange_red": "ff4500", "sand": "d9c263", "stone": "d7d29e", "dimgray": "e8e8e8",
    "stc1": "1a85ff", "stc2": "d41159", "stc3": "00bf7f", "stc4": "ffd400",
    "stblue": "1a85ff", "stred": "d41159", "stgreen": "00bf7f", "styellow": "ffd400",
}  # fmt: skip
_COLOR = re.compile(r"(.*?)(?:\*(\d*\.?\d+))?(?:%(\d{1,3}))?")


def color_code(text: str) -> str | None:
    """#rrggbbaa; #aa for an opacity alone, as in %30; or None for a name that we do not know."""
    match = _COLOR.fullmatch(text.strip())
    if match is None:
        return None
    name, intensity, opacity = match[1], min(float(match[2] or 1), 1), int(match[3] or 100)
    alpha = round(2.55 * min(opacity, 100))
    if not name and match[3]:
        return f"#{alpha:02x}"
    if name == "none":
        return "#00000000"
    if re.fullmatch(r"gs\d{1,2}", name):
        channels = [16 * int(name[2:])] * 3
    elif re.fullmatch(r"\d{1,3} +\d{1,3} +\d{1,3}", name):
        channels = [int(each) for each in name.split()]
    elif re.fullmatch(r"#[0-9a-fA-F]{6}", name) or name in _NAMED:
        channels = list(bytes.fromhex(_NAMED.get(name, name[1:])))
    else:
        return None
    lightened = [round(255 - intensity * (255 - min(each, 255))) for each in channels]
    return "#" + bytes([*lightened, alpha]).hex()
