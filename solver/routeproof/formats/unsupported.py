"""Rules that other routing tools have and we cannot honour, known by the names they go under."""

import re

_FEATURES = {
    "time windows": (
        r"time ?windows?|\bwindows?\b|\btw\b|ready ?time|due ?(date|time)|earliest|latest"
        r"|release (time|date)|(open|opening|close|closing) (time|hour)|^(opens?|closes?)$"
        r"|^(time|deliver|delivery) (from|to|start|end|slot)$|zeitfenster"
    ),
    "several depots": r"depots|multi ?depot|^vehicles? depot|reload",
    "skills": r"\bskills?\b|allowed (clients|vehicles)",
    "pick-ups mixed with deliveries": r"shipments?$|pick ?up and delivery|backhaul|^pick ?ups?$",
    "optional stops": r"\bprizes?\b|mutually exclusive",
    "drivers' breaks": r"^breaks?$",
    "several kinds of vehicle": r"vehicle types|^fleet$",
}


def unsupported_feature(name: str) -> str | None:
    """The rule that a field, heading or keyword stands for, if it is one we cannot honour."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", name[:200]).lower().strip()
    return next((rule for rule, pattern in _FEATURES.items() if re.search(pattern, words)), None)


def cannot_honour(feature: str, found: str) -> str:
    return f"Routeproof cannot honour {feature} ({found}), and will not plan as if there were none."
