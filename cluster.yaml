# A Ray cluster on machines that you can reach by SSH. From the root of this checkout:
#
#   export RAY_AUTH_MODE=token
#   (umask 077; ray get-auth-token --generate > /dev/null)
#   ray up cluster.yaml
#   ray attach cluster.yaml            then, on the head:
#   ~/cnp-ray-venv/bin/cnp-ray launch --address auto --instances all --seeds 20
#
# Edit the three lines marked EDIT. Every machine needs rsync and the same Python, 3.11 to 3.14.
# Ray does not encrypt its traffic: use a private network. See docs/clusters.md.

cluster_name: cnp-ray

provider:
  type: local
  head_ip: head.example.org # EDIT
  worker_ips: [worker1.example.org, worker2.example.org] # EDIT; the head is not listed again

auth:
  ssh_user: ubuntu # EDIT
  # ssh_private_key: ~/.ssh/id_ed25519

# With min_workers and max_workers left out, Ray starts every machine in worker_ips.

# Each machine gets this checkout: workers with any other version of the code are refused.
file_mounts:
  ~/cnp-ray-source: .
  ~/.ray/auth_token: ~/.ray/auth_token # before 2.61, `ray up` would not copy it by itself
rsync_exclude: ["**/.git", "**/.venv", "**/__pycache__", "**/build", "**/results"]

setup_commands:
  - python3 -m venv ~/cnp-ray-venv
  - ~/cnp-ray-venv/bin/pip install --quiet "ray[default]==2.61.*" ~/cnp-ray-source
  # The version number may be the same while the code is not.
  - ~/cnp-ray-venv/bin/pip install --quiet --force-reinstall --no-deps ~/cnp-ray-source
  # `ray attach`, `ray exec` and `ray down` look for ray on the PATH.
  - grep -qs cnp-ray-venv ~/.bashrc || echo 'export PATH=~/cnp-ray-venv/bin:$PATH' >> ~/.bashrc
  - grep -qs RAY_AUTH_MODE ~/.bashrc || echo 'export RAY_AUTH_MODE=token' >> ~/.bashrc

# `ray stop` ends every Ray process on the machine, also those of other projects.
head_start_ray_commands:
  - ~/cnp-ray-venv/bin/ray stop
  # Autoscaler v2 would count the head as a worker, and leave one machine unused.
  - >-
    ulimit -n 65536;
    RAY_AUTH_MODE=token RAY_enable_autoscaler_v2=0 RAY_worker_niceness=0 RAY_memory_monitor_refresh_ms=0
    ~/cnp-ray-venv/bin/ray start --head --port=6379 --include-dashboard=false
    --disable-usage-stats --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - ~/cnp-ray-venv/bin/ray stop
  - >-
    ulimit -n 65536;
    RAY_AUTH_MODE=token RAY_worker_niceness=0 RAY_memory_monitor_refresh_ms=0
    ~/cnp-ray-venv/bin/ray start --address=$RAY_HEAD_IP:6379
