from cnp_ray.cli import main

main()
