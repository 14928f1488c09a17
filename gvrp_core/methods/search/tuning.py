import json
import os
from types import SimpleNamespace

T = SimpleNamespace(
    remote=0.02,
    soft=1,
    pen_step=1.1,
    feasible=0.3,
    columns=1000,
    pool=4000,
    nopre=0,
    verbose=0,
    hot=1.5,
    cold=0.06,
    hot_timed=4,
    sp=0.1,
    first=0.35,
    cycles=6,
    reheat=0.6,
    bias=0.7,
    whole=1200,
    region=400,
    rounds=30,
    gather=1.0,
    mixcycles=1,
    hold=0.65,
    back=0.9,
    tilt=0.6,
    hot_mixed=4,
)
T.__dict__.update(json.loads(os.environ.get("T", "{}")))
