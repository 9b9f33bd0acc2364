"""A stand-in for an outside program. It doubles x, unless `mode` makes it go wrong, and logs what it starts."""

import json
import os
import subprocess
import sys
import time

log = sys.argv[1]
with open("inputs.json") as file:
    values = json.load(file)
x, mode = values["x"], values.get("mode", 0)
started = [os.getpid()]
if mode in (2, 6) or (x > 1 and os.path.exists(f"{log}.hang")):
    sleeper = [sys.executable, "-S", "-c", "import time; time.sleep(120)"]
    started += [subprocess.Popen(sleeper, start_new_session=apart).pid for apart in (False, sys.platform == "linux")]
with open(log, "a") as file:
    file.write(json.dumps({"x": x, "pids": started, "time": time.time()}) + "\n")
if mode != 4:
    with open("out.json", "w") as file:
        json.dump({"top": {"y": [0, float("nan") if mode == 5 else 2 * x]}}, file)
if mode == 1:
    sys.exit("the matrix is singular")
if mode == 3:
    os.kill(os.getpid(), 9)
if started[1:] and mode != 6:
    time.sleep(120)
if mode == 7:
    time.sleep(0.5)
