"""ROS 2 driver for BeiDou terminals and GNSS receivers."""

from pkgutil import extend_path

__version__ = "0.1.0"

# In a checkout these sources hide the installed folder, which holds the generated msg and srv.
__path__ = extend_path(__path__, __name__)
