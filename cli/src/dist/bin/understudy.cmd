@echo off
rem Runs Understudy with the java of JAVA_HOME or the PATH. JAVA_OPTS goes to the JVM.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" %JAVA_OPTS% -jar "%~dp0..\lib\understudy.jar" %*
exit /b %ERRORLEVEL%
