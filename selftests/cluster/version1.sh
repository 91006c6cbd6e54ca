# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034 # for the tests
# The layout and the two depots of a striped title, as version 1 of the formats stores them, in
# a compressed tar. They never change: every release must open them.

VERSION1_STRIPED_MD5=a34e3c6a998be3e8a6649e01a812a3a0

version1_stripes() {
	base64 -d <<-END
		H4sIAAAAAAACA+3bf2wTVRwA8HcdZnVM3XQCMRDqIRGwrPez1zZGttJillAY6waBSeq1dzfLWDt7
		HYQQzG6rbGyYkTlFcYQfFQOCBCRUsZEtorIoqH8Q+cdEojH4hyFMpkT+8t21sDkdBB2Vhe+nux/v
		3d27175+X9rlW4m2oTuNwgSeN7bY6K2xT/MszbICXgm43s7wdmThUQ40qXExZrGge5RE21jW7hQ5
		J68EZdGhKIJMiSGGCTpLqXEcfzvHjTH+zN/Hn6YFQUAWCsb/jnvM+30y6d6sEe6rePlVm+S+opnd
		Le0NYjwWVetFdxuuelkzTfM31xHGFXkFxb634v19iRULu8/70p3+g4lHKw4o/kPankxpSvXhelw6
		40tvxaWHq0/V+Q+1EJ5Mcbo/jQ+2mL74JdMa8t+BJ6X3552+xKoOiZ93/mjrQ+4yX3NisbhOWVFu
		bDxb2su6yoxT9c5e6UtMd9UIh7M9ks5rhPpZe7YtoldD5PHe1qaI1K6hzV3LA75K77OcrcK/1Fbu
		r2zViFk/tiby1ZVlF7Yc0Yo+0op2aKbQ3l34yiODeHX8wCN4rTdkMZ97xYy8KGEqmbZAf1m+7Uu8
		79p5VFXPhvo7Q8N3rBvY7k22eZcsXOrxVnnaOnCXQ5aGRrmOqxvY6022e2qqyqsrli7xtPVQlEv/
		o0uHZ1I0c2GqqXw2Hh/J9vZFDSVPagg142aPoaIn8SZV3JXyRWZcW/n8iQL2uVn+sn0PrOBe+rRm
		TvHc2cu+2ur5rn5KvoW40MvOszzx4O4fpiY7NXRN71aq5vRZvbAJAQAAAAAAAACYgIhU7emB2p+G
		3uvpTA9O2ZEfDya3asSQceTNru6dyc8106VmeJ0AAAAAAAAAAICJ62b5Hy/IojQe97h5/gdFsQw3
		Kv+D4XkK8j9yYYu/uqqi0lugZyhMyi69eOFNCPnwdg5eevDSUZP+jTqhoHMHX9Perbs6H1/nLfes
		NK7Tz38mL9Pe79sfDyBlaJr5egKJXkkg831G/gLeI37OLyoiiGyuxcxbpEkMItc3+X8Q1/CjEuUX
		DuWV4PUy5CrUyyVG2YzLbqNciNfu3ZcnQVTfVvyrcRznG+ZLcmM0XrpGjUbG+x63in+aYUfnf/Ec
		5H/lxMYCi4VUojEcrqTLQo58L5BW/dg6OaaGoxF8kDbKYUk/T+JEiaJkURFEmZEVmaNkO+0QQmTB
		pgIIqokU/8xdmv8rQP5vjsZ/zM9/dE7m/3/K/8V1NMz/uUGkXu3qTp7UiPXNI5JEp95mkugbmulF
		mE0BAAAAAAAAAIC79vv/9a/8M7pSyy8eeqrQ3bDv9cnbkvwnrt1Vmw/uWBCc12Pu6d5/cREpW1fN
		/fiCsqakpfHM/g8r+r9OFm+YnNym5dUb/0cInB4IKHueXqz/xjfdl1h+qr803XVMQx90XNWIwRZi
		12Xt/vS2Yy3E+hE1Ib3GdGlEzZcwJgAAAAAAAAAAwPi6Wf7H/5r/C/kfOQH5v/d8/N+V+b+Q/58b
		/zL/V5BkgZedCs05GIoRGIVhZC4UtEP+7wQjljbUryvNDrsaj4UbZTXX8W+n+dHxbxcYiP+cxP+N
		4Cf/+iYgrcOhT1uNsCfH+qSIz41FmyJSIKKSLobPDquVlJpiYhy3YNTTN5K9rWRDVAorYTlzAS04
		HbTAsRRLUU6Boxz6GcENcdwHl4PF+/rn0EC2gqGZbEUoFsLX8ixld7BOlrWSoejapga9wdrajWRm
		BnON/UMFK6mEY2o8EBQj+KnxVnKtOFzatNo6oo0xJ7tbtLEavwLhmByKR2Nhve+1pE0Kq/W0LTu9
		ZopMtrgaZk4AAAAAAAAAAAAAAAAAAAAAwH/yJ0YB2C4AeAAA
	END
}
